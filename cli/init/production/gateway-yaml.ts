/** With the stricter choices on, which the defaults leave off for the sake of older configs. */
export const GATEWAY_YAML = `# yaml-language-server: $schema=./node_modules/sennit/schemas/gateway.json
host: \${env.HOST:-127.0.0.1}
port: \${env.PORT:-4000}
# A GET needs a header that makes a browser ask first, such as Apollo-Require-Preflight.
csrf_prevention: true
limits:
  # For the 1 GiB that compose.yaml gives it. The rest is for Node, the supergraph and garbage.
  max_memory: 256MB
  max_response_size: 32MB
  max_requests_in_flight: 2000
  request_timeout: 30s
subgraph_defaults:
  # Shorter than the request's, so that a slow subgraph costs only its own fields.
  timeout: 20s
  max_response_size: 16MB
  # So that a change of DNS is seen, and a subscription's dead connection is noticed.
  max_connection_age: 5m
  ping_interval: 15s
  # Clients see a subgraph's message only if it has a code. The log has the others.
  errors:
    messages: coded
    extensions: [code]
# Anyone may ask until this is filled in.
# auth:
#   required: true
#   providers:
#     - jwks_url: https://login.example.com/.well-known/jwks.json
#       issuer: https://login.example.com/
#       audience: my-api
#       require_expiry: true
`;
