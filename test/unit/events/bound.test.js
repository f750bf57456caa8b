import { createWorld } from "variates/events";
import { expect, test } from "vitest";

test("the methods of a world, a resource and a store work apart from them", () => {
  const { start, run, resource, store, level } = createWorld();
  const { request, release } = resource();
  const { put, get } = store();
  const stock = level();
  start(function* () {
    yield* request();
    put(6);
    yield 1;
    stock.value = yield* get();
    release();
  });
  run({ until: 3 });
  expect(stock.mean).toBe(4);
});
