// A provider that does nothing but hand back what the package stored, so that the engine has the same data to handle.
const { readFileSync } = require("node:fs");

const resources = JSON.parse(readFileSync(process.env.BENCH_STORED, "utf8"));
const byName = new Map(resources.map((resource) => [resource.inputs?.__resource, resource]));
const stored = ({ __resource }) => byName.get(__resource);
const size = ({ subjects = {} }) => Object.keys(subjects).length;

exports.provider = () => ({
  check: async (_, news) => ({ inputs: stored(news).inputs }),
  // Like the package, it leaves a change for the engine to work out.
  diff: async (_, olds, news) => (size(olds) === size(news) ? { changes: false } : {}),
  create: async (inputs) => ({ id: stored(inputs).id, outs: stored(inputs).outputs }),
  read: async (id, props) => ({ id, props, inputs: stored(props).inputs }),
  update: async (_id, _olds, news) => ({ outs: stored(news).outputs }),
});
