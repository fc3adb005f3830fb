// Each vendor's walk again, with the emulator set to the other readings of the vendor's documents.
import { walkAdobe } from "../walks/adobe";
import { walkEvrythng } from "../walks/evrythng";
import { walkMparticle } from "../walks/mparticle";
import { walkPeriscope } from "../walks/periscope";
import { walkTreasureData } from "../walks/treasuredata";

// A walk is nine operations of the engine, which take long on a busy machine.
jest.setTimeout(600_000);

test("Adobe passes the walk with every oddity", () =>
  walkAdobe({
    listKey: "roles",
    rolePaging: "link",
    subjectPaging: "oneBased",
    maxPageSize: 2,
    postGrants: "ignored",
    emptyLists: "absent",
    repeatedMembership: "refused",
    duplicateNames: "allowed",
    deleteHeldRole: "refused",
    sandboxHeader: "required",
  }));

test("EVRYTHNG passes the walk with every oddity", () =>
  walkEvrythng({
    postScopes: "ignored",
    disabledProjects: "cleared",
    childSwitch: "needsParent",
    newRoleSwitches: "globalRead",
    applicationReply: "array",
    pagedPermissions: true,
    deleteReply: "noContent",
  }));

test("mParticle passes the walk when the version is enforced", () => walkMparticle({ version: "enforced" }));

test("Periscope passes the walk on a site that merges a role's grants, and has every other oddity", () =>
  walkPeriscope({
    roleUpdate: "merge",
    emptyEntries: "kept",
    privilegesKey: "privilges",
    roleList: "omitsWithoutDashboards",
    everyone: "fallback",
    createdUserId: "present",
    userUpdateReply: "notJson",
    emailCase: "lowered",
    deleteHeldRole: "refused",
  }));

test("Treasure Data passes the walk on an account that wipes an omitted type, and has every other oddity", () =>
  walkTreasureData({
    omittedTypes: "wiped",
    userList: "bare",
    duplicateNames: "allowed",
    idLists: "split",
    blankDescription: "null",
    repeatedMembership: "refused",
    deleteHeldPolicy: "refused",
  }));
