// Text that is of no finite set, as when a drawn number is part of it. All that is known of it is whether it may be empty.

import { Marker, type Value } from "../plan/values.js";

export class BuiltText extends Marker {
  constructor(readonly mayBeEmpty: boolean) {
    super("text that is built as a trial runs");
  }
}

export const isPerhapsEmpty = (option: Value): boolean => option instanceof BuiltText && option.mayBeEmpty;
