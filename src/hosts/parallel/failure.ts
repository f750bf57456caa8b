// Errors as plain data, so that one thrown in a worker reaches the caller whole.

export interface Failure {
  name: string;
  message: string;
  stack: string;
}

/** The stack includes the cause's, which is where a user's function threw. */
export function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { name: "Error", message: String(error), stack: "" };
  const cause = error.cause instanceof Error ? `\nCaused by: ${error.cause.stack}` : "";
  return { name: error.name, message: error.message, stack: `${error.stack}${cause}` };
}

export function fromFailure({ name, message, stack }: Failure): Error {
  const Kind = name === "TypeError" ? TypeError : name === "RangeError" ? RangeError : Error;
  return Object.assign(new Kind(message), stack ? { stack } : {});
}
