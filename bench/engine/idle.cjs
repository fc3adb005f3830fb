// A provider that does nothing: what is left is the cost of the engine and of Pulumi's host.
exports.provider = () => ({
  check: async (_, inputs) => ({ inputs }),
  diff: async (_, olds, news) => ({
    changes: ["name", "description", "tasks"].some((key) => String(olds[key]) !== String(news[key])),
  }),
  create: async (inputs) => ({ id: inputs.roleId, outs: inputs }),
  read: async (id, props) => ({ id, props }),
  update: async (_id, _olds, news) => ({ outs: news }),
});
