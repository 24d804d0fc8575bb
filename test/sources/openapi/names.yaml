# One of each way in which a name comes about. names.graphql is what version 0.1 made of this.
openapi: 3.0.3
info: { title: Names, version: "1" }
paths:
  /shelves/{shelf-id}/books:
    get:
      parameters:
        - { name: shelf-id, in: path, required: true, schema: { type: string, pattern: "^s" } }
        - { name: $top, in: query, schema: { type: integer, minimum: 1, default: 20 } }
        - { name: X-Trace, in: header, schema: { type: string, maxLength: 9 } }
        - {
            name: sort,
            in: query,
            schema: { type: string, enum: [by-date, "-1", "+1", "true", "2nd", "a (b)", File, ""] },
          }
        - {
            name: tag,
            in: query,
            schema: { oneOf: [{ type: string }, { type: array, items: { type: string } }] },
          }
        - $ref: "#/components/parameters/state"
      responses:
        "200":
          description: ""
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  properties:
                    book: { $ref: "#/components/schemas/book" }
                    lent-to: { type: object, properties: { "@id": { type: string, format: uri } } }
    post:
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                cover: { type: object, properties: { colour: { type: string, enum: [red, blue] } } }
                item: { $ref: "#/components/schemas/Item" }
                loose: { allOf: [{ type: string }, { type: string, minLength: 1 }] }
      responses:
        "200": { $ref: "#/components/responses/Receipt" }
        "202":
          description: ""
          content:
            application/json:
              { schema: { type: object, properties: { job: { type: string, format: uuid } } } }
  /{isbn}:
    put:
      parameters: [{ name: isbn, in: path, required: true, schema: { type: string } }]
      requestBody: { $ref: "#/components/requestBodies/Note" }
      responses:
        "200":
          {
            description: "",
            content: { application/json: { schema: { $ref: "#/components/schemas/book" } } },
          }
  /pets:
    get:
      operationId: pets/list-all
      responses:
        "200":
          description: ""
          content:
            application/json:
              schema:
                type: object
                properties:
                  byName:
                    { type: object, additionalProperties: { $ref: "#/components/schemas/Owner" } }
                  owner: { allOf: [{ $ref: "#/components/schemas/Owner" }], nullable: true }
                  pet: { $ref: "#/components/schemas/Pet" }
                  plan: { $ref: "#/components/schemas/Subscription" }
                  page: { $ref: "#/components/schemas/Page" }
                  either: { anyOf: [{ $ref: "#/components/schemas/Owner" }, { type: object }] }
                  mixed: { oneOf: [{ type: string }, { $ref: "#/components/schemas/Owner" }] }
                  state: { anyOf: [{ type: string, enum: [a-b, c] }, { type: "null" }] }
                  a: { title: Twin, type: object, properties: { x: { type: number, minimum: 0 } } }
                  b: { title: Twin, type: object, properties: { x: { type: number, minimum: 0 } } }
                  c:
                    { title: Twin, type: object, properties: { y: { type: integer, maximum: -1 } } }
                  one: { $ref: "#/components/schemas/first" }
                  two: { $ref: "#/components/schemas/second" }
    delete:
      responses: { "204": { description: "" } }
components:
  parameters:
    state: { name: state, in: query, schema: { type: string, enum: [open, closed], default: open } }
  requestBodies:
    Note:
      content:
        {
          application/merge-patch+json:
            { schema: { type: object, properties: { text: { type: string, minLength: 1 } } } },
        }
  responses:
    Receipt:
      description: ""
      content:
        {
          application/json:
            { schema: { type: object, properties: { at: { type: string, format: date } } } },
        }
  schemas:
    book:
      title: Printed Book
      type: object
      required: [id]
      properties:
        id: { type: integer, format: int64 }
        __v: { type: integer, enum: [1, 2] }
        größe: { type: string, enum: [big] }
        shelved:
          { type: object, properties: { row: { type: integer } }, additionalProperties: true }
        notes:
          type: object
          properties: { count: { type: integer } }
          additionalProperties: { type: object, properties: { text: { type: string } } }
    Item:
      {
        oneOf:
          [
            { $ref: "#/components/schemas/book" },
            { type: string },
            { type: object, properties: { url: { type: string } } },
          ],
      }
    Owner: { type: object, properties: { login: { type: string, format: email } } }
    Subscription: { type: object, properties: { until: { type: string, format: date-time } } }
    Pet:
      type: object
      properties: { kind: { type: string } }
      discriminator: { propertyName: kind, mapping: { cat: "#/components/schemas/Cat" } }
    Cat:
      {
        allOf:
          [
            { $ref: "#/components/schemas/Pet" },
            { type: object, properties: { coat: { type: string, enum: [long, short] } } },
          ],
      }
    Page:
      allOf:
        - {
            type: object,
            properties: { meta: { type: object, properties: { total: { type: integer } } } },
          }
        - {
            type: object,
            properties: { meta: { type: object, properties: { next: { type: string } } } },
          }
    first: { title: Same, type: object, properties: { a: { type: boolean } } }
    second: { title: Same, type: object, properties: { b: { type: boolean } } }
