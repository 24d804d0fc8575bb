import type { ReactNode } from "react";
import type { BuildFault } from "../api.js";

/** Says why what is served is not what the files say. */
export function BuildFaults({ faults }: { faults: readonly BuildFault[] }): ReactNode {
  return (
    <section className="banner build-faults" role="alert">
      <p>
        <strong>{headlineOf(faults)}.</strong> The gateway serves the last good graph, without your
        latest change.
      </p>
      {faults.map(({ source, text }) => (
        <figure key={source}>
          <figcaption>{source}</figcaption>
          <pre className="code">{text}</pre>
        </figure>
      ))}
    </section>
  );
}

export function headlineOf(faults: readonly BuildFault[]): string {
  return faults.some(({ source }) => source === "compose") ? "Composition failed" : "Build failed";
}
