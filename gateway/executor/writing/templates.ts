import { remember } from "../../../common/remember.js";
import { isMetaField, TYPENAME } from "../../operation/selection.js";
import type {
  DeferredFragment,
  ProjectedCase,
  ProjectedField,
  Projection,
  Representation,
} from "../../planner/plan.js";
import type { CompositeType } from "../../supergraph/supergraph.js";
import { keyLiteral } from "../memory/key-literal.js";
import { offsetOf } from "../memory/layout.js";
import { Literal } from "../memory/literal.js";

/** A plan's templates. Many types may lead to one projection, and then share its template. */
export class Templates {
  private readonly known = new Map<Projection, Template>();

  of(projection: Projection): Template {
    return remember(this.known, projection, () => new Template(projection, this));
  }

  /** An entity's representation: its type in the subgraph, then its inputs. */
  ofRepresentation({ owner, fields }: Representation): TypeTemplate {
    const opening = `{"${TYPENAME}":"${owner.name}"${fields.length > 0 ? "," : ""}`;
    return new TypeTemplate(owner, { fields, deferred: [] }, opening, this);
  }
}

/** A plan's `Projection`, made ready for the writer, one type at a time as types turn up. */
export class Template {
  /** Made when a second type turns up. */
  private cases: Map<number, TypeTemplate | undefined> | undefined;
  private lastId = -1;
  private last: TypeTemplate | undefined;

  constructor(
    readonly projection: Projection,
    private readonly templates: Templates,
  ) {}

  /** Nothing, for a type that is unknown or that clients may not see. */
  caseFor(typeId: number): TypeTemplate | undefined {
    if (typeId === this.lastId) return this.last;
    if (this.lastId !== -1) this.cases ??= new Map([[this.lastId, this.last]]);
    const { cases } = this;
    if (cases && !cases.has(typeId)) cases.set(typeId, this.prepare(typeId));
    this.last = cases ? cases.get(typeId) : this.prepare(typeId);
    this.lastId = typeId;
    return this.last;
  }

  private prepare(typeId: number): TypeTemplate | undefined {
    for (const [type, projected] of this.projection.cases) {
      if (type.id === typeId) return new TypeTemplate(type, projected, "{", this.templates);
    }
    return undefined;
  }
}

export interface DeferredTemplate {
  readonly deferredFragment: DeferredFragment;
  readonly template: Template;
}

export class TypeTemplate {
  readonly fields: readonly FieldTemplate[];
  readonly deferred: readonly DeferredTemplate[];
  readonly closing: Literal;

  /** @param opening What stands before the first key. */
  constructor(
    readonly type: CompositeType,
    { fields, deferred }: ProjectedCase,
    opening: string,
    templates: Templates,
  ) {
    this.fields = fields.map(
      (field, index) => new FieldTemplate(field, type, index > 0 ? "," : opening, templates),
    );
    this.deferred = deferred.map(({ deferredFragment, projection }) => ({
      deferredFragment,
      template: templates.of(projection),
    }));
    this.closing = fields.length > 0 ? CLOSING : new Literal(`${opening}}`);
  }
}

const CLOSING = new Literal("}");

/** Where a field's value comes from. A `constant` is part of its key. */
export type ValueSource = "slot" | "constant" | "introspection" | "denied" | "unavailable";

export class FieldTemplate {
  /** With the comma or brace before it, and the colon after. */
  readonly key: Literal;
  readonly source: ValueSource;
  readonly offset: number;
  readonly nonNull: readonly boolean[];
  readonly child: Template | undefined;
  readonly isSingleLeaf: boolean;

  constructor(
    readonly projected: ProjectedField,
    type: CompositeType,
    before: string,
    templates: Templates,
  ) {
    const { field, shape, slot, child } = projected;
    this.source = sourceOf(projected);
    this.key =
      this.source === "constant"
        ? new Literal(`${before}"${field.responseName}":"${type.name}"`)
        : keyLiteral(before, field.responseName, field);
    this.offset = slot ? offsetOf(slot.index) : 0;
    this.nonNull = shape.nonNull;
    this.child = child && templates.of(child);
    this.isSingleLeaf = slot !== undefined && !child && shape.nonNull.length === 1;
  }
}

function sourceOf({ field, slot }: ProjectedField): ValueSource {
  if (slot) return "slot";
  if (field.denied) return "denied";
  if (field.name === TYPENAME) return "constant";
  return isMetaField(field) ? "introspection" : "unavailable";
}
