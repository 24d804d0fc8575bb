import { type ReactNode, useState } from "react";
import { clientInWords } from "../../../../common/usage/usage-in-words.js";
import type { FieldUsage, UsageModel } from "../../usage-api.js";
import { ApiError } from "../client.js";
import { counted, number } from "../format.js";
import { listItem, stopAmong } from "../parts/arrow-keys.js";
import { Filter, matches } from "../parts/filter.js";
import { Notice } from "../parts/notice.js";
import { Tabs } from "../parts/tabs.js";
import { linkTo } from "../route.js";
import { useApi } from "../use-api.js";
import { FieldPanel } from "./field-panel.js";

const USAGE_EVERY_MS = 15_000;
const MOST_ROWS = 500;
const NAMED_CLIENTS = 3;

const LISTS = {
  all: { label: "All fields", has: () => true },
  deprecated: { label: "Deprecated", has: (field: FieldUsage) => field.deprecation !== undefined },
  unused: { label: "Unused", has: (field: FieldUsage) => field.count === 0 },
};

export function UsageView({ query }: { query: URLSearchParams }): ReactNode {
  const asked = query.get("list") ?? "";
  const list = Object.hasOwn(LISTS, asked) ? (asked as keyof typeof LISTS) : "all";
  const [filter, setFilter] = useState("");
  const { value, error } = useApi<UsageModel>("usage", USAGE_EVERY_MS);
  if (error instanceof ApiError && error.status === 404) {
    return (
      <Notice title="Usage is not being recorded">
        Set <code>usage.record: true</code> to see which clients use each field.
      </Notice>
    );
  }
  if (!value) return <Notice title={error?.message ?? "Loading…"} />;

  const rows = value.fields
    .filter(LISTS[list].has)
    .filter((field) => matches(filter, [field.coordinate, ...field.clients.map(clientInWords)]))
    .sort((a, b) => b.count - a.count || a.coordinate.localeCompare(b.coordinate));
  const selected = value.fields.find(({ coordinate }) => coordinate === query.get("field"));
  const tabs = Object.entries(LISTS).map(([name, { label }]) => ({
    label,
    href: linkTo("usage", { list: name }),
    isCurrent: name === list,
  }));
  return (
    <div className="view traffic usage">
      <div className="column">
        <div className="bar">
          <Tabs label="Lists" tabs={tabs} />
          <Filter label="Filter by field or client" value={filter} onChange={setFilter} />
          <span className="muted count">
            {counted(rows.length, "field")}, in the {value.covered} covered
          </span>
        </div>
        <div className="scroll">
          {error && (
            <Notice title={error.message}>These are the last counts that were read.</Notice>
          )}
          {rows.length === 0 && <Notice title="No field matches" />}
          {rows.length > 0 && (
            <Fields rows={rows.slice(0, MOST_ROWS)} list={list} selected={selected} />
          )}
          {rows.length > MOST_ROWS && <Notice title="Filter to see the other fields" />}
        </div>
      </div>
      {selected && (
        <FieldPanel field={selected} onClose={() => location.assign(linkTo("usage", { list }))} />
      )}
    </div>
  );
}

function Fields(props: { rows: FieldUsage[]; list: string; selected?: FieldUsage }): ReactNode {
  const { rows, list, selected } = props;
  const stop = stopAmong(
    rows.map(({ coordinate }) => coordinate),
    selected?.coordinate,
  );
  const most = rows[0]?.count ?? 0;
  return (
    <table className="rows" aria-label="Fields" data-list>
      <thead>
        <tr>
          <th>Field</th>
          <th>Used by</th>
          <th className="figure">Uses</th>
          <td className="share" />
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row.coordinate}>
            <td>
              <a
                className="opener line"
                href={linkTo("usage", { list, field: row.coordinate })}
                aria-current={row === selected}
                {...listItem(row.coordinate === stop)}
              >
                <span className="name">{row.coordinate}</span>
                {row.deprecation !== undefined && <span className="tag">deprecated</span>}
              </a>
            </td>
            <td
              className={
                row.deprecation !== undefined && row.count > 0 ? "users alarming" : "users muted"
              }
            >
              {usersOf(row)}
            </td>
            <td className="figure">{number(row.count)}</td>
            <td className="share">
              {row.count > 0 && <div style={{ width: `${(100 * row.count) / most}%` }} />}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function usersOf({ clients, clientCount }: FieldUsage): string {
  const names = clients.slice(0, NAMED_CLIENTS).map(clientInWords).join(", ") || "nobody";
  return clientCount > NAMED_CLIENTS ? `${names} and ${clientCount - NAMED_CLIENTS} more` : names;
}
