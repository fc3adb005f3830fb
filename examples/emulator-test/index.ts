import { declareViewers } from "./access";

declareViewers(["analyst@example.com", "marketer@example.com"]);
