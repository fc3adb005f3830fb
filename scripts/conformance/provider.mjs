// Calls the built provider in the engine's order, so that the requests of the real clients can be checked.
const built = (file) => import(new URL(`../../dist/provider/${file}.js`, import.meta.url));

export async function builtProvider({ env }) {
  const files = ["core/engine/provider", "core/engine/run", "core/session/session", "vendors"];
  const [{ providerFor }, { Run }, { Session }, { loadVendor, resourceTypes }] = await Promise.all(files.map(built));
  const session = () => new Session({ config: {}, env, print: () => {} });
  // Each call is a run of its own, which remembers no earlier read.
  const provider = () =>
    providerFor(new Run(loadVendor, session(), { newEntries: async () => [], command: () => "up" }));

  async function checked(type, args, olds = {}) {
    const { inputs, failures } = await provider().check(olds, { ...args, __type: type, __resource: "checked" });
    if (failures.length > 0) throw new Error(failures.map(({ reason }) => reason).join("\n"));
    return inputs;
  }

  return {
    /** A vendor's client, such as the look-ups use. */
    client: (name) => session().connect(resourceTypes.find(({ vendor }) => vendor.name === name).vendor).api,

    /** `type` is such as `adobe:CustomRole`. Resolves to the new resource. */
    async create(type, args) {
      let inputs = await checked(type, args);
      const made = await provider().create(inputs);
      const { id } = made;
      let { outs } = made;
      return {
        id,
        async change(changes) {
          inputs = await checked(type, (args = { ...args, ...changes }), inputs);
          ({ outs } = await provider().update(id, outs, inputs));
        },
        refresh: () => provider().read(id, outs),
        delete: () => provider().delete(id, outs),
      };
    },

    /** Everything that the vendor holds for an object, in the form that users write. */
    async read(type, id) {
      const description = resourceTypes.find(({ vendor, name }) => `${vendor.name}:${name}` === type);
      return (await description.observe({ api: session().connect(description.vendor).api }, id)).spec;
    },
  };
}
