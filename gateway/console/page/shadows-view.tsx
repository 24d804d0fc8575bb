import type { ReactNode } from "react";
import type { ShadowedField, ShadowReport } from "../../policies/shadows/shadow-report.js";
import { counted, duration, number, percent, timeOfDay } from "./format.js";
import { listItem, stopAmong } from "./parts/arrow-keys.js";
import { Notice } from "./parts/notice.js";
import { Figures, Panel, Section } from "./parts/panel.js";
import { SubgraphTag } from "./parts/subgraph-tag.js";
import { linkTo } from "./route.js";
import { useApi } from "./use-api.js";

const SHADOWS_EVERY_MS = 2000;

export function ShadowsView({ query }: { query: URLSearchParams }): ReactNode {
  const { value, error } = useApi<ShadowReport>("shadows", SHADOWS_EVERY_MS);
  if (!value) return <Notice title={error?.message ?? "Loading…"} />;
  if (value.fields.length === 0) {
    return (
      <Notice title="No field is shadowed">
        To compare a field's old and new subgraph, give its <code>@override</code> a label, and set{" "}
        <code>override_labels.LABEL.shadow</code> in <code>gateway.yaml</code>.
      </Notice>
    );
  }
  const selected = value.fields.find(({ coordinate }) => coordinate === query.get("field"));
  return (
    <div className="view shadows">
      <div className="column">
        <div className="bar">
          <span className="muted">
            {counted(value.fields.length, "field")}, {counted(value.shed, "shadow")} shed
          </span>
        </div>
        <div className="scroll">
          <Fields fields={value.fields} selected={selected?.coordinate} />
        </div>
      </div>
      {selected && <FieldPanel {...selected} />}
    </div>
  );
}

function Fields(props: { fields: ShadowReport["fields"]; selected?: string }): ReactNode {
  const { fields, selected } = props;
  const stop = stopAmong(
    fields.map(({ coordinate }) => coordinate),
    selected,
  );
  return (
    <table className="rows" aria-label="Shadowed fields" data-list>
      <thead>
        <tr>
          <th>Field</th>
          <th>Label</th>
          <th className="figure wide">Compared</th>
          <th className="figure wide">Different</th>
          <th className="figure wide">Old p50</th>
          <th className="figure wide">New p50</th>
        </tr>
      </thead>
      <tbody>
        {fields.map(({ coordinate, label, compared, different, oldMs, newMs }) => (
          <tr key={coordinate}>
            <td>
              <a
                className="opener line"
                href={linkTo("shadows", { field: coordinate })}
                aria-current={coordinate === selected}
                {...listItem(coordinate === stop)}
              >
                <span className="name">{coordinate}</span>
              </a>
            </td>
            <td className="muted">{label}</td>
            <td className="figure wide">{number(compared)}</td>
            <td className={different > 0 ? "figure wide alarming" : "figure wide"}>
              {percent(different, compared)}
            </td>
            <td className="figure wide">{quantile(oldMs, 0.5)}</td>
            <td className="figure wide">{quantile(newMs, 0.5)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function FieldPanel({ coordinate, from, to, oldMs, newMs, recent }: ShadowedField): ReactNode {
  const side = (title: string, subgraph: string, times: readonly number[]): ReactNode => (
    <Section title={title}>
      <Figures
        of={{
          Subgraph: <SubgraphTag name={subgraph} />,
          p50: quantile(times, 0.5),
          p95: quantile(times, 0.95),
        }}
      />
    </Section>
  );
  return (
    <Panel
      label="Selected field"
      heading={<h2>{coordinate}</h2>}
      onClose={() => location.assign(linkTo("shadows"))}
    >
      {side("Old", from, oldMs)}
      {side("New", to, newMs)}
      <Section title="Recent differences" note={recent.length === 0 ? "None" : undefined}>
        <table className="facts">
          <tbody>
            {recent.map(({ at, requestId, operation, path, values }) => (
              <tr key={`${at} ${requestId}`}>
                <th>
                  <code>{path}</code>
                </th>
                <td>
                  {values && (
                    <div>
                      <code>{values.old}</code> → <code>{values.new}</code>
                    </div>
                  )}
                  <small className="muted">
                    {timeOfDay(at)} {operation} {requestId}
                  </small>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </Section>
    </Panel>
  );
}

function quantile(times: readonly number[], share: number): string {
  return duration(times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1]);
}
