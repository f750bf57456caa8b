import { test } from "vitest";
import { fuzzCommand, fuzzReaders } from "../support/fuzz.js";

test("damaged states and JSON are read rightly or refused clearly", () => void fuzzReaders(1500, 100000));

test("strange flag values give draws or one line of error", () => void fuzzCommand(50));
