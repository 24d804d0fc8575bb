// Reads the spans of an OTLP export request. The numbers are the fields of OTLP's trace.proto.

/** A protobuf message's values, by field number. */
export function fields(bytes: Buffer = Buffer.alloc(0)) {
  const found: any[][] = Array.from({ length: 20 }, () => []);
  let at = 0;
  const varint = (): number => {
    const byte = bytes[at++]!;
    return byte < 128 ? byte : byte - 128 + 128 * varint();
  };
  while (at < bytes.length) {
    const tag = varint();
    const wireType = tag & 7;
    const length = wireType === 2 ? varint() : wireType === 1 ? 8 : wireType === 5 ? 4 : 0;
    found[tag >> 3]!.push(wireType === 0 ? varint() : bytes.subarray(at, at + length));
    at += length;
  }
  return (field: number) => found[field]!;
}

/** Text and whole numbers. */
export function attributesOf(pairs: Buffer[]) {
  const entries = pairs.map((bytes) => {
    const pair = fields(bytes);
    const value = fields(pair(2)[0]);
    return [String(pair(1)[0]), value(1)[0]?.toString() ?? value(3)[0]];
  });
  return Object.fromEntries(entries);
}

export function decodeSpans(body: Buffer) {
  return fields(body)(1).flatMap((resourceSpans) => {
    const resource = attributesOf(fields(fields(resourceSpans)(1)[0])(1));
    return fields(resourceSpans)(2)
      .flatMap((scopeSpans) => fields(scopeSpans)(2))
      .map((bytes) => {
        const span = fields(bytes);
        const hex = (field: number): string => span(field)[0]?.toString("hex") ?? "";
        return {
          resource,
          traceId: hex(1),
          id: hex(2),
          parentId: hex(4),
          name: String(span(5)[0]),
          attributes: attributesOf(span(9)),
          failed: fields(span(15)[0])(3)[0] === 2,
        };
      });
  });
}
