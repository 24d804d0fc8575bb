import { GraphQLError } from "graphql";
import { readFixture } from "../../fixtures/read-fixture.js";
import { serveSources, startPlain } from "./services.js";

export const ATLAS = readFixture("atlas/service");

function fails(message: string) {
  return () => {
    throw new GraphQLError(message, { extensions: { code: "CLOSED", stacktrace: ["at db.js"] } });
  };
}

/** Three countries, of which Narnia has fields that fail. Lists come back in reverse. */
export function atlasRoot() {
  const city = (country: string) => (name: string) => ({
    __typename: "City",
    name,
    country,
    mayor: country === "NA" ? fails("No mayor.") : `Mayor of ${name}`,
  });
  const country = (code: string, name: string, number: number, names: string[]) => ({
    __typename: "Country",
    code,
    name,
    number,
    founded: "1949-05-23T12:00:00+02:00",
    motto: code === "NA" ? fails("No motto.") : `Long live ${name}`,
    anthem: code === "NA" ? fails("No anthem.") : `Song of ${name}`,
    all: names.map(city(code)),
    capital: city(code)(names[0]!),
    cities: ({ page }: any) =>
      (page.order === "UP" ? names : names.toReversed()).slice(0, page.first).map(city(code)),
  });
  const all = [
    country("DE", "Germany", 276, ["Berlin", "Bonn", "Ulm"]),
    country("FR", "France", 250, ["Paris", "Nice"]),
    country("NA", "Narnia", 999, ["Cair"]),
  ];
  const one = ({ code }: any) => all.find((each) => each.code === code);
  const many = ({ codes }: any) => all.filter((c) => codes?.includes(c.code) ?? true).reverse();
  const root: any = {
    country: one,
    strictCountry: one,
    byNumber: ({ number }: any) => all.find((each) => each.number === number),
    countries: many,
    page: (args: any) => ({ nodes: many(args).slice(0, args.first ?? 1) }),
    cities: ({ spots }: any) =>
      all
        .flatMap((each) => each.all)
        .filter((c) => spots.some((s: any) => s.country === c.country && s.name === c.name)),
    place: (args: any) => one(args) ?? all[0]!.capital,
    search: [all[0], all[1]!.capital],
    named: [all[0], all[1]!.capital],
    echo: (args: any) => args,
    rename: (args: any) => ({
      country: Object.assign(one(args)!, { name: args.name }),
      query: root,
    }),
  };
  return root;
}

/** The atlas service, and a subgraph in front of it. */
export async function startAtlas(config: object = {}, files?: Record<string, string>) {
  const service = await startPlain(ATLAS, atlasRoot());
  const subgraph = await serveSources(
    { graphql: { atlas: { url: service.url, ...config } } },
    files,
  );
  service.operations.length = 0;
  service.requests.length = 0;
  return { service, ...subgraph };
}
