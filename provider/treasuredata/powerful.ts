import { flag, grant, type PowerfulTable } from "../core/oversight/powerful";
import { CUSTOM } from "./permission-grants";

export const powerful: PowerfulTable = {
  rows: [
    flag("account owner", "admin", "has every right, and manages administrators"),
    flag("administrator", "user management", "manages users and policies"),
    grant("permissions: Authentications full", "credentials", "changes every stored authentication"),
    grant("permissions: Authentications use", "credentials", "uses every stored authentication"),
    grant("permissions: ProfilesApiToken full …", "credentials", "creates tokens that read profiles"),
    grant("permissions: Databases manage", "admin", "has every right on every database"),
    grant("permissions: Segmentation full", "admin", "has every right on segments"),
    grant("permissions: Profiles view …", "personal data", "shows customers' profiles"),
    grant("permissions: MasterSegmentColumn view_pii …", "personal data", "shows columns marked as personal"),
    grant("permissions: MasterSegmentAllColumns view_pii …", "personal data", "shows all columns marked as personal"),
    grant("permissions: RawDataAccess query …", "personal data", "queries the data behind a segment"),
    grant("columnPermissions: all but []", "personal data", "shows every column, whatever its tags"),
  ],
  respell: (text) => text.replace(`permissions: ${CUSTOM}`, "permissions: "),
};
