import { type PowerfulTable, row } from "../core";
import { CUSTOM } from "./permission-grants";
import { restrictions } from "./restrictions";

export const powerful: PowerfulTable = {
  rows: [
    row.flag("account owner", "admin", "has every right, and manages administrators"),
    row.flag("administrator", "user management", "manages users and policies"),
    row.flag("delegated admin", "user management", "gives the policies of a group to its users"),
    row.grant("permissions: Authentications full", "credentials", "changes every stored authentication"),
    row.grant("permissions: Authentications use", "credentials", "uses every stored authentication"),
    row.grant("permissions: ProfilesApiToken full …", "credentials", "creates tokens that read profiles"),
    row.grant("permissions: Databases manage", "admin", "has every right on every database"),
    row.grant("permissions: Segmentation full", "admin", "has every right on segments"),
    row.grant("permissions: Profiles view …", "personal data", "shows customers' profiles"),
    row.grant("permissions: MasterSegmentColumn view_clear …", "personal data", "shows the values of these columns"),
    row.grant("permissions: MasterSegmentAllColumns view_clear …", "personal data", "shows the values of all columns"),
    row.grant("permissions: RawDataAccess query …", "personal data", "queries the data behind a segment"),
    row.grant("columnPermissions: all but []", "personal data", "shows every column, whatever its tags"),
    row.grant(
      "columnPermissions: all but …",
      "personal data",
      "shows every column that lacks these tags, even a new one",
    ),
  ],
  respell: (text) => text.replace(`permissions: ${CUSTOM}`, "permissions: "),
  restrictions,
};
