# yaml-language-server: $schema=../../schemas/gateway.json
host: 0.0.0.0
admin:
  host: 0.0.0.0
  port: 9090
shutdown:
  # Time for the Service to stop sending requests to a pod that is ending.
  delay: 5s
  timeout: 30s
# A GET needs a header that makes a browser ask first, such as Apollo-Require-Preflight.
csrf_prevention: true
limits:
  # For a container of 1 GiB. The rest is for Node itself, the supergraph and garbage.
  max_memory: 256MB
  max_response_size: 32MB
  max_requests_in_flight: 2000
  request_timeout: 30s
subgraph_defaults:
  # Shorter than the request's, so that a slow subgraph costs only its own fields.
  timeout: 20s
  max_response_size: 16MB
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
redis:
  url: ${env.REDIS_URL:-}
log:
  requests: true
metrics: true
