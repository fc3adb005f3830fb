export { startPostgres } from "../../scripts/postgres.cjs";
