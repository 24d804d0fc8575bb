#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { register as registerBuild } from "./build.js";
import { register as registerCheck } from "./check.js";
import { register as registerCompare } from "./compare.js";
import { register as registerCompose } from "./compose.js";
import { register as registerDb } from "./db.js";
import { register as registerDev } from "./dev.js";
import { exitOnceWritten } from "./exit-soon.js";
import { register as registerGateway } from "./gateway.js";
import { register as registerGenerate } from "./generate.js";
import { register as registerInit } from "./init.js";
import { register as registerPlan } from "./plan.js";
import { runProgram } from "./run-program.js";
import { register as registerServe } from "./serve.js";

const manifest = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

const sennit = new Command("sennit");
await runProgram(sennit, (program) => {
  program.description(manifest.description).version(manifest.version);
  registerInit(program);
  registerGenerate(program);
  registerServe(program);
  registerBuild(program);
  registerCompose(program);
  registerCheck(program);
  registerPlan(program);
  registerCompare(program);
  registerGateway(program);
  registerDev(program);
  registerDb(program);
});
if (["generate", "build", "compose", "check"].includes(sennit.args[0] ?? "")) exitOnceWritten();
