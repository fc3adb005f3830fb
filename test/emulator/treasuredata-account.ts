import { caller, start } from "./calls";

/** A Treasure Data account with one empty policy, and callers that have its key. */
export async function setUp(treasuredata = {}) {
  const { env, treasuredata: state } = await start({ treasuredata });
  const headers = { authorization: `TD1 ${env.TREASUREDATA_API_KEY}` };
  const v3 = caller(`${env.TREASUREDATA_BASE_URL}/v3`, headers);
  const api = caller(`${env.TREASUREDATA_BASE_URL}/v3/access_control`, headers);
  const policy = state.addPolicy({ name: "Analysts" });
  const path = `/policies/${policy.id}`;
  return { v3, api, state, policy, path, grant: (body) => api.patch(`${path}/permissions`, body) };
}
