// What is bundled of undici. Its index also loads `fetch`, WebSocket, caches and mocks, which take
// longer than the rest of the gateway's code, and replaces the dispatcher of Node's own `fetch`.
const Dispatcher = require("undici/lib/dispatcher/dispatcher");

Object.assign(Dispatcher.prototype, require("undici/lib/api"));

exports.Agent = require("undici/lib/dispatcher/agent");
exports.Client = require("undici/lib/dispatcher/client");
exports.Dispatcher = Dispatcher;
exports.Pool = require("undici/lib/dispatcher/pool");
exports.buildConnector = require("undici/lib/core/connect");
exports.util = require("undici/lib/core/util");
