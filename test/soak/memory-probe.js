// Loaded into the soak's gateway.
// Node reads this from the cgroup, which only root could set up.
process.constrainedMemory = () => Number(process.env.CONTAINER_BYTES);

// Each message is answered with the memory that is in use.
process.on("message", () => {
  // Only a calm run exposes it, since collecting would flatter the peak.
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  const peak = process.resourceUsage().maxRSS * 1024;
  process.send({ live: heapUsed + external, buffers: external, peak });
});
process.on("disconnect", () => process.exit(1));
process.channel.unref();
