import { memo, type ReactNode } from "react";
import { Code } from "./parts/code.js";

const FILE_NAME = "api-schema.graphql";

/** The API schema. It can be long, so it is not drawn again with each new status. */
export const SchemaView = memo(
  ({ sdl }: { sdl: string }): ReactNode => (
    <div className="view schema">
      <section className="column" aria-label="API schema">
        <div className="bar">
          <h2>API schema</h2>
          <span className="count">What clients see, and their code generators need</span>
          <button type="button" className="plain" onClick={() => download(sdl)}>
            Download
          </button>
        </div>
        <div className="scroll">
          <Code text={sdl} />
        </div>
      </section>
    </div>
  ),
);

/** From memory, since a link to the admin port could not carry its token. */
function download(sdl: string): void {
  const href = URL.createObjectURL(new Blob([`${sdl.trimEnd()}\n`]));
  Object.assign(document.createElement("a"), { href, download: FILE_NAME }).click();
  URL.revokeObjectURL(href);
}
