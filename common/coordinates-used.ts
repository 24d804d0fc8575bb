import {
  type DocumentNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isAbstractType,
  isEnumType,
  isInputObjectType,
  isScalarType,
  Kind,
  type NamedTypeNode,
  TypeInfo,
  type ValueNode,
  visit,
  visitWithTypeInfo,
} from "graphql";

/** The schema coordinates that a document uses, such as `Product.reviews(first:)`. */
export interface CoordinatesUsed {
  /**
   * All that it depends on. `Type.Other` stands for the tie between an object type and an interface
   * or union, where a fragment relies on it.
   */
  readonly all: Set<string>;
  /** The fields that it selects, on the types where it selects them. */
  readonly fields: Set<string>;
  /** Its fields' arguments, and the input fields, enum values and input scalars that it may meet. */
  readonly values: Set<string>;
  /** Of those, the arguments and input fields that it gives a value which cannot be null. */
  readonly given: Set<string>;
}

export function coordinatesUsed(document: DocumentNode, schema: GraphQLSchema): CoordinatesUsed {
  const used: CoordinatesUsed = {
    all: new Set(),
    fields: new Set(),
    values: new Set(),
    given: new Set(),
  };
  const { all, fields, values, given } = used;
  const types = new TypeInfo(schema);
  const done = new Set<string>();
  const isNew = (key: string): boolean => !done.has(key) && Boolean(done.add(key));

  const required = new Set(
    document.definitions
      .flatMap(
        (node) => (node.kind === Kind.OPERATION_DEFINITION && node.variableDefinitions) || [],
      )
      .filter(({ type }) => type.kind === Kind.NON_NULL_TYPE)
      .map(({ variable }) => variable.name.value),
  );
  const mayBeNull = (value: ValueNode): boolean =>
    value.kind === Kind.VARIABLE ? !required.has(value.name.value) : value.kind === Kind.NULL;

  const useType = (type: GraphQLType | null | undefined): void => {
    if (type) all.add(getNamedType(type).name);
  };
  const useValue = (coordinate: string, value?: ValueNode): void => {
    all.add(coordinate);
    if (types.getDirective()) return;
    values.add(coordinate);
    if (value && !mayBeNull(value)) given.add(coordinate);
  };
  /** A variable or a result can hold any part of its type. */
  const useWhole = (wrapped: GraphQLType | null | undefined): void => {
    const type = wrapped && getNamedType(wrapped);
    if (!type || !isNew(type.name)) return;
    useType(type);
    if (isScalarType(type)) useValue(type.name);
    for (const { name } of isEnumType(type) ? type.getValues() : [])
      useValue(`${type.name}.${name}`);
    for (const field of isInputObjectType(type) ? Object.values(type.getFields()) : []) {
      useValue(`${type.name}.${field.name}`);
      useWhole(field.type);
    }
  };
  const useInput = (coordinate: string, value: ValueNode): void => {
    const type = getNamedType(types.getInputType());
    useValue(coordinate, value);
    useType(type);
    const isEmpty = value.kind === Kind.LIST && value.values.length === 0;
    if (isScalarType(type) && !isEmpty) useValue(type.name);
  };
  const objectsOf = (type: GraphQLNamedType): readonly GraphQLNamedType[] =>
    isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
  const useFragment = (condition: NamedTypeNode | undefined): void => {
    const outer = types.getParentType();
    const inner = condition && schema.getType(condition.name.value);
    useType(inner);
    if (!outer || !inner || outer === inner || !isNew(`${outer.name} ${inner.name}`)) return;
    const inners = new Set(objectsOf(inner));
    for (const object of objectsOf(outer).filter((type) => inners.has(type))) {
      for (const abstract of [outer, inner].filter((type) => type !== object)) {
        all.add(`${object.name}.${abstract.name}`).add(`${abstract.name}.${object.name}`);
      }
    }
  };
  const conditions = new Map(
    document.definitions.flatMap((node) =>
      "typeCondition" in node ? [[node.name.value, node.typeCondition] as const] : [],
    ),
  );

  const visitor = visitWithTypeInfo(types, {
    OperationDefinition: () => useType(types.getType()),
    VariableDefinition: () => useWhole(types.getInputType()),
    Field({ name }) {
      const parent = types.getParentType();
      if (!parent || fields.has(`${parent.name}.${name.value}`)) return;
      fields.add(`${parent.name}.${name.value}`);
      // An interface's field runs as that of an object type, with that one's defaults.
      for (const type of [parent, ...objectsOf(parent)]) all.add(`${type.name}.${name.value}`);
      const type = getNamedType(types.getType());
      if (isEnumType(type)) useWhole(type);
      else useType(type);
    },
    InlineFragment: ({ typeCondition }) => useFragment(typeCondition),
    FragmentSpread: ({ name }) => useFragment(conditions.get(name.value)),
    Directive: ({ name }) => void all.add(`@${name.value}`),
    Argument({ name, value }) {
      const directive = types.getDirective();
      const parent = types.getParentType();
      if (directive) return useInput(`@${directive.name}(${name.value}:)`, value);
      if (!parent) return;
      const member = `${types.getFieldDef()?.name}(${name.value}:)`;
      useInput(`${parent.name}.${member}`, value);
      for (const type of objectsOf(parent)) all.add(`${type.name}.${member}`);
    },
    ObjectField({ name, value }) {
      const type = getNamedType(types.getParentInputType());
      // The keys in a JSON scalar are the client's data.
      if (isInputObjectType(type)) useInput(`${type.name}.${name.value}`, value);
    },
    EnumValue({ value }) {
      const type = getNamedType(types.getInputType());
      if (isEnumType(type)) useValue(`${type.name}.${value}`);
    },
  });
  visit(document, visitor);
  return used;
}
