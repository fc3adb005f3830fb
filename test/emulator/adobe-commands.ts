export const profile = "AEP-Default-All-Users";
export const analyst = "analyst@example.com";
export const ann = "ann@example.com";

export const create = (fields = {}, step = "createFederatedID") => ({
  [step]: { email: ann, firstname: "Ann", lastname: "Lee", country: "GB", ...fields },
});
export const add = (...group: string[]) => ({ add: { group } });
export const remove = (...group: string[]) => ({ remove: { group } });
export const forUser = (user: string, ...steps) => ({ user, do: steps });
export const forGroup = (usergroup: string, ...steps) => ({ usergroup, do: steps });

/** A copy of all that a command can change. */
export const dataOf = ({ users, formerUsers, groups, roles }) => JSON.stringify({ users, formerUsers, groups, roles });
