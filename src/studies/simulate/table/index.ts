// The results of trials as a table, whatever their shapes.
//
// A place is a path into a result. It has a column for each kind of value that trials have had there, and a column lists only the
// trials that have one. So a table takes room for the values that there are, and each result can be put together again.

export * from "./columns.js";
export { joinParts } from "./join.js";
export { SparePart, isPart, tableOfPart, isFixedPart } from "./part.js";
export { GrowingColumn, MOST_NAMES, MOST_PLACES, Place, Places } from "./places.js";
export { resultsOf } from "./results.js";
export { TableWriter, putByColumn } from "./writer.js";
