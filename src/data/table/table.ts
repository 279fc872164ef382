// What the rest of the library uses of tables.
export { asTable } from "../features.ts";
export { nameFinder } from "./names.ts";
export {
  type ColumnOptions,
  counted,
  listOf,
  type PackedTable,
  placeOf,
  type Table,
  type TableRecord,
  type WithReadonlyArrays,
} from "./packed-table.ts";
