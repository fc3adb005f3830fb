export { startPostgres } from "../../scripts/soak/postgres.cjs";
