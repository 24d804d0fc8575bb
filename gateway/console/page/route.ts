import { useSyncExternalStore } from "react";

export const VIEWS = {
  explore: "Explore",
  graph: "Graph",
  schema: "Schema",
  traffic: "Traffic",
  usage: "Usage",
  shadows: "Shadows",
};
export type View = keyof typeof VIEWS;

/** What is shown lives in the address, so that it can be linked to and Back works. */
export function useRoute(): { view: View; query: URLSearchParams } {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  const [name = "", query] = hash.slice("#/".length).split("?");
  const view = Object.hasOwn(VIEWS, name) ? (name as View) : "explore";
  return { view, query: new URLSearchParams(query) };
}

export function linkTo(view: View, query?: Record<string, string>): string {
  return query ? `#/${view}?${new URLSearchParams(query)}` : `#/${view}`;
}

function onHashChange(listener: () => void): () => void {
  addEventListener("hashchange", listener);
  return () => removeEventListener("hashchange", listener);
}
