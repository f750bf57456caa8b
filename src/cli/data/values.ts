/** Numbers in an array that grows. */
export class Values {
  #values = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.#values.length) {
      const more = new Float64Array(2 * this.length);
      more.set(this.#values);
      this.#values = more;
    }
    this.#values[this.length++] = value;
  }

  get all(): Float64Array {
    return this.#values.subarray(0, this.length);
  }
}
