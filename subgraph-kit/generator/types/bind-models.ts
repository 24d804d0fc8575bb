import { type GraphQLNamedType, isSpecifiedScalarType } from "graphql";
import { appliedDirectives, argumentNode } from "../../../common/applied-directives.js";
import { placeOfNode } from "../../../common/graphql-problem.js";
import { sourceFileOf } from "../../../common/import-module.js";
import { InputError, type Problem } from "../../../common/problem.js";
import { findFiles } from "../../config/find-files.js";
import { failOn, problemsOf } from "../../schema/schema-error.js";
import { importPath } from "../import-path.js";
import type { Project } from "../project.js";
import { findOwnModule, findPackageTypes } from "../user-code/find-module.js";
import { readPropertyNames } from "../user-code/read-property-names.js";
import type { UserModule } from "../user-code/user-module.js";
import { isRootType } from "./asks-for-resolver.js";
import {
  importType,
  needsTypeArguments,
  readTypeReference,
  type TypeReference,
} from "./type-reference.js";

/** One of the user's own types, standing for one of the schema's. */
export interface BoundModel {
  readonly code: string;
  /** Undefined when only the compiler could tell. */
  readonly properties: readonly string[] | undefined;
}

/** The models that `@tsModel`, `models` and then `autobind` choose, by schema type. */
export async function bindModels(project: Project): Promise<Map<string, BoundModel>> {
  const modules = await autobindModules(project);
  const models = new Map<string, BoundModel>();
  const problems: Problem[] = [];
  for (const type of project.types) {
    try {
      const found = (await namedModel(type, project)) ?? (await autobound(type, modules, project));
      if (!found) continue;
      const { code, declaration } = found;
      const properties = declaration && (await readPropertyNames(declaration, project.user));
      models.set(type.name, { code, properties });
    } catch (error) {
      problems.push(...problemsOf(error));
    }
  }
  failOn([...new Map(problems.map((each) => [JSON.stringify(each), each])).values()]);
  return models;
}

async function namedModel(
  type: GraphQLNamedType,
  project: Project,
): Promise<TypeReference | undefined> {
  const { model } = project.subgraph.bindings.ofType(type);
  if (model === undefined) return undefined;
  const [directive] = appliedDirectives(type, "tsModel");
  const place =
    placeOfNode(argumentNode(directive, "type")) ?? project.config.placeOf(["models", type.name]);
  return readTypeReference(model, place, project);
}

interface AutobindModule {
  readonly module: UserModule;
  /** How the generated types import it. */
  readonly specifier: string;
}

async function autobindModules({ config, user, layout }: Project): Promise<AutobindModule[]> {
  const { value, resolvePath, placeOf } = config;
  const folder = resolvePath(".");
  const written = new Map(value.autobind.map((entry) => [resolvePath(entry), entry]));
  const modules: AutobindModule[] = [];
  for (const path of await findFiles(value.autobind, config)) {
    const entry = written.get(path) ?? path;
    const own = sourceFileOf(path) ?? findOwnModule(entry, folder);
    const file = own ?? findPackageTypes(entry, folder);
    if (!file) {
      const advice = /^[./]/.test(entry)
        ? ""
        : " If it is a package, install it, and build its types.";
      const message = `There is no module "${entry}".${advice}`;
      throw new InputError({ message, place: placeOf(["autobind"]) });
    }
    const specifier = own ? importPath(layout.types, own) : entry;
    modules.push({ module: await user.module(file), specifier });
  }
  return modules;
}

async function autobound(
  type: GraphQLNamedType,
  modules: readonly AutobindModule[],
  { subgraph, user }: Project,
): Promise<TypeReference | undefined> {
  if (isRootType(subgraph.schema, type) || isSpecifiedScalarType(type)) return undefined;
  for (const { module, specifier } of modules) {
    const declaration = await user.exported(module, type.name, "type");
    if (!declaration || needsTypeArguments(declaration)) continue;
    // A module that hands on a generated type would make that type its own model.
    const { node } = declaration;
    if ("source" in node && node.source && "value" in node.source) {
      if (String(node.source.value).startsWith(".")) continue;
    }
    return { code: importType(specifier, type.name), declaration };
  }
  return undefined;
}
