// Between a ledger's contents and the usage file.
import { remember } from "../../../../common/remember.js";
import {
  type DayCount,
  USAGE_FORMAT,
  type UsageFile,
} from "../../../../common/usage/usage-file.js";
import { type Contents, DAY_MS, dayOf, ID_MARK, type RecordedOperation } from "./ledger.js";

const iso = (time: number): string => new Date(time).toISOString();

export function usageFileOf({ operations, days }: Contents): UsageFile {
  const file: UsageFile = { ...USAGE_FORMAT, covered: [], operations: [], unlisted: [] };
  const bySubject = new Map<string, DayCount[]>();
  for (const { day: number, from, to, rows } of days.toSorted((a, b) => a.day - b.day)) {
    const day = iso(number * DAY_MS).slice(0, 10);
    let isWhole = true;
    for (const [subject, named, count] of rows) {
      const [client = "", version = ""] = named.split("\n");
      if (subject.startsWith(ID_MARK) && !operations[subject]) isWhole = false;
      else remember(bySubject, subject, () => []).push({ day, client, version, count });
    }
    // Redis may have evicted the operations. Such a day cannot show that anything was unused.
    if (isWhole) file.covered.push({ day, from: iso(from), to: iso(to) });
  }
  for (const [subject, counts] of bySubject) {
    const json = subject.startsWith(ID_MARK) && operations[subject];
    if (!json) file.unlisted.push({ coordinate: subject, counts });
    else {
      const operation: RecordedOperation = JSON.parse(json);
      file.operations.push({ id: subject.slice(ID_MARK.length), ...operation, counts });
    }
  }
  return file;
}

export function contentsOf({ covered, operations, unlisted }: UsageFile): Contents {
  const days = new Map<string, Contents["days"][number]>();
  for (const { day, from, to } of covered) {
    days.set(day, {
      day: dayOf(Date.parse(day)),
      from: Date.parse(from),
      to: Date.parse(to),
      rows: [],
    });
  }
  const addRows = (subject: string, counts: readonly DayCount[]): void => {
    for (const { day, client, version, count } of counts) {
      const time = Date.parse(day);
      const { rows } = remember(days, day, () => ({
        day: dayOf(time),
        from: time,
        to: time,
        rows: [],
      }));
      rows.push([subject, `${client}\n${version}`, count]);
    }
  };
  const texts: Contents["operations"] = {};
  for (const { id, counts, ...operation } of operations) {
    texts[ID_MARK + id] = JSON.stringify(operation);
    addRows(ID_MARK + id, counts);
  }
  for (const { coordinate, counts } of unlisted) addRows(coordinate, counts);
  return { operations: texts, days: [...days.values()] };
}
