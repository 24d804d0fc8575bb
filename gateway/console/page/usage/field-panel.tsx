import type { ReactNode } from "react";
import { clientInWords } from "../../../../common/usage/usage-in-words.js";
import type { FieldUsage } from "../../usage-api.js";
import { counted } from "../format.js";
import { Notice } from "../parts/notice.js";
import { Panel, Section } from "../parts/panel.js";

/** Who uses one field, and in which operations. */
export function FieldPanel(props: { field: FieldUsage; onClose(): void }): ReactNode {
  const { coordinate, deprecation, clientCount, clients, operations } = props.field;
  return (
    <Panel label="Selected field" heading={<h2>{coordinate}</h2>} onClose={props.onClose}>
      {deprecation !== undefined && (
        <Section title="Deprecated">
          <p>{deprecation}</p>
        </Section>
      )}
      {clientCount === 0 && <Notice title="No client has used it" />}
      {clientCount > 0 && (
        <Section title="Clients" note={counted(clientCount, "client")}>
          <Facts
            rows={clients.map((each) => ({
              key: `${each.client}\n${each.version}`,
              name: clientInWords(each),
              text: `${counted(each.count, "time")}, last on ${each.last}`,
            }))}
          />
        </Section>
      )}
      {operations.length > 0 && (
        <Section title="Operations" note="Those that run most">
          <Facts
            rows={operations.map(({ id, name, count }) => ({
              key: id,
              name: name ?? `(anonymous ${id.slice(0, 8)})`,
              text: counted(count, "time"),
            }))}
          />
        </Section>
      )}
    </Panel>
  );
}

function Facts({ rows }: { rows: { key: string; name: string; text: string }[] }): ReactNode {
  return (
    <table className="facts">
      <tbody>
        {rows.map(({ key, name, text }) => (
          <tr key={key}>
            <th>{name}</th>
            <td>{text}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
