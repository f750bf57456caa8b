import { describe } from "vitest";
import { conformanceOf, isFirst } from "../support/conformance.js";
import { reference } from "../support/reference.js";

describe.each(reference.filter((row) => !isFirst(row)))("$title", conformanceOf);
