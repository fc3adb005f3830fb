import { randomInt } from "node:crypto";

/** Makes up changes to one document, and checks the vendor against those that were acknowledged. */
export class Promises {
  /** By name, the creates that were acknowledged and that nobody has been asked to delete. */
  #present = new Map();
  #absent = new Set();
  #made = 0;
  lost = new Set();

  constructor(document) {
    this.document = document;
  }

  nextChange() {
    const { type, args } = this.document;
    if (this.#present.size === 0 || randomInt(3) > 0) {
      const name = `Entry${++this.#made}`;
      return { type, name, args: args(name) };
    }
    const [name, stored] = [...this.#present][randomInt(this.#present.size)];
    this.#present.delete(name);
    return { type, name, stored };
  }

  acknowledge({ name, created }) {
    if (created) this.#present.set(name, created);
    else this.#absent.add(name);
    this.check();
  }

  check() {
    const { type } = this.document;
    const held = new Set(this.document.held());
    for (const name of this.#present.keys()) if (!held.has(name)) this.lost.add(`create of ${type} ${name}`);
    for (const name of this.#absent) if (held.has(name)) this.lost.add(`delete of ${type} ${name}`);
  }
}
