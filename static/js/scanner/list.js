// The people at one door, as the server last told them: stored in IndexedDB, and looked up in memory.
// What queued scans did is not in here, so no download can overwrite it.

import { read, readAll, transact } from "./storage.js";

const PAGE = 100; // People in one record, because IndexedDB's cost goes by the record.

let erasures = 0;

export function erasePeople() {
  erasures += 1;
  return transact(["lists", "people"], (...stores) => stores.forEach((store) => store.clear()));
}

const hashesOf = (person) => [person.secret_hash, ...person.revoked_hashes].filter(Boolean);

export class List {
  about = {}; // The fields, the currency and so on, and how far the download is.
  people = new Map();
  #holders = new Map();
  #pages = []; // Each is a set of ids.
  #pageOf = new Map();
  #learnt = new Map();
  #erasures = erasures;

  constructor(doorId) {
    this.doorId = doorId;
    this.range = IDBKeyRange.bound(`${doorId}/`, `${doorId}/~`);
  }

  static async of(doorId) {
    const list = new List(doorId);
    list.about = (await read("lists", doorId)) ?? {};
    for (const { page, persons } of await readAll("people", list.range)) {
      list.#pages[page] = new Set();
      for (const person of persons) list.#index(person, page);
    }
    return list;
  }

  // Only the last chunk of a download leaves a checkpoint.
  get isWhole() {
    return Boolean(this.about.checkpoint);
  }

  holderOf(hash) {
    return this.people.get(this.#holders.get(hash));
  }

  // Takes the function that fetches a chunk: a scan that is answered meanwhile may be newer than what it brings.
  async takeChunk(fetchChunk) {
    this.#learnt.clear();
    const { persons, removed, has_more, checkpoint, ...outline } = await fetchChunk();
    const about = { ...this.about, ...outline, ...(has_more || { checkpoint, syncedAt: Date.now() }) };
    for (const person of persons) this.#index(Object.assign(person, this.#learnt.get(person.id)));
    for (const id of removed) this.people.delete(id);
    await this.#write((people, lists) => {
      this.#store(people, [...persons.map((person) => person.id), ...removed]);
      lists.put(about, this.doorId);
    });
    this.about = about;
    return has_more;
  }

  // From the server's answers to this phone's own scans, as pairs of an id and what has changed.
  async learn(changes) {
    for (const [id, values] of changes) {
      this.#learnt.set(id, { ...this.#learnt.get(id), ...values });
      if (this.people.has(id)) Object.assign(this.people.get(id), values);
    }
    await this.#write((people) => this.#store(people, changes.map(([id]) => id)));
  }

  async clear() {
    this.about = {};
    this.people.clear();
    await this.#write((people, lists) => [people.delete(this.range), lists.delete(this.doorId)]);
  }

  #index(person, page = this.#pageOf.get(person.id) ?? this.#pageWithRoom()) {
    this.people.set(person.id, person);
    this.#pages[page].add(person.id);
    this.#pageOf.set(person.id, page);
    for (const hash of hashesOf(person)) this.#holders.set(hash, person.id);
  }

  #pageWithRoom() {
    if ((this.#pages.at(-1)?.size ?? PAGE) >= PAGE) this.#pages.push(new Set());
    return this.#pages.length - 1;
  }

  #store(store, ids) {
    for (const page of new Set(ids.filter((id) => this.#pageOf.has(id)).map((id) => this.#pageOf.get(id)))) {
      const persons = [...this.#pages[page]].map((id) => this.people.get(id)).filter(Boolean);
      store.put({ page, persons }, `${this.doorId}/${page}`);
    }
  }

  // A reply that was on its way during a revocation must not bring anyone back.
  #write(work) {
    return transact(["people", "lists"], (...stores) => this.#erasures === erasures && work(...stores));
  }
}
