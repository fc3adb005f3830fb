#!/usr/bin/env node
// A policy pack that the engine starts as a program. It objects to every role called "Forbidden" or "Doubtful".
const { createRequire } = require("node:module");

const sdk = createRequire(require.resolve("@pulumi/pulumi/package.json"));
const grpc = sdk("@grpc/grpc-js");
const { AnalyzerService } = sdk("./proto/analyzer_grpc_pb");
const proto = sdk("./proto/analyzer_pb");
const { PluginInfo } = sdk("./proto/plugin_pb");

const LEVELS = { Forbidden: proto.EnforcementLevel.MANDATORY, Doubtful: proto.EnforcementLevel.ADVISORY };

function analyze({ request }, callback) {
  const { name } = request.getProperties().toJavaScript();
  const response = new proto.AnalyzeResponse();
  if (name in LEVELS) {
    const diagnostic = response.addDiagnostics().setEnforcementlevel(LEVELS[name]).setUrn(request.getUrn());
    diagnostic.setPolicyname("role-names").setPolicypackname("house-rules").setMessage("Ask the security team first.");
  }
  callback(null, response);
}

const server = new grpc.Server();
server.addService(AnalyzerService, {
  analyze,
  analyzeStack: (_, callback) => callback(null, new proto.AnalyzeResponse()),
  getAnalyzerInfo: (_, callback) => callback(null, new proto.AnalyzerInfo().setName("house-rules")),
  getPluginInfo: (_, callback) => callback(null, new PluginInfo()),
});
server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.log(port);
});
