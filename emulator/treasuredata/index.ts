import type { Vendor } from "../core/vendor";
import { api } from "./api";
import { TreasureDataState } from "./state";

export const treasuredata: Vendor<TreasureDataState> = {
  api,
  switches: {
    omittedTypes: ["kept", "wiped"],
    userList: ["wrapped", "bare"],
    fullReadsBack: ["full", "restricted"],
    duplicateNames: ["refused", "allowed"],
    unknownPermissions: ["refused", "dropped", "kept"],
    unknownDatabases: ["kept", "refused", "dropped"],
    idLists: ["asSent", "joined", "split"],
    impliedView: [false, true],
    impliedUse: [false, true],
    downloadIds: ["honoured", "refused", "dropped"],
    emptyColumnRules: ["accepted", "refused", "ignored"],
    noColumnsReadsBack: ["asSent", "empty", "rule"],
    blankDescription: ["empty", "null", "absent"],
    repeatedMembership: ["accepted", "refused"],
    deleteHeldPolicy: ["detaches", "refused"],
    policyGroups: ["enabled", "forbidden", "notFound"],
    keyKind: ["master", "writeOnly"],
    apiEnabled: [true, false],
  },
  credentials: { apiKey: `123/${"e0".repeat(20)}`, email: "admin@example.com" },
  create: (options, credentials) => new TreasureDataState(options, credentials),
  lagging: ["policies", "policyGroups"],
  env: ({ credentials }, base) => ({ TREASUREDATA_API_KEY: credentials.apiKey, TREASUREDATA_BASE_URL: base }),
};
