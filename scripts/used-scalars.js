// What is bundled of graphql-scalars, which has seventy more.
export { GraphQLDateTimeISO, GraphQLUUID } from "graphql-scalars";
