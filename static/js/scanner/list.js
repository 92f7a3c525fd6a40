// The people at one door, as the server last told them: stored in IndexedDB, and looked up in memory.
// What queued scans did is not in here, so no download can overwrite it.

import { read, readAll, transact } from "./storage.js";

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
  #learnt = new Map();
  #erasures = erasures;

  constructor(doorId) {
    this.doorId = doorId;
    this.range = IDBKeyRange.bound(`${doorId}/`, `${doorId}/~`);
  }

  static async of(doorId) {
    const list = new List(doorId);
    list.about = (await read("lists", doorId)) ?? {};
    for (const person of await readAll("people", list.range)) list.#index(person);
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
    const newest = (person) => Object.assign(person, this.#learnt.get(person.id));
    await this.#write((people, lists) => {
      for (const person of persons) people.put(newest(person), this.#key(person.id));
      for (const id of removed) people.delete(this.#key(id));
      lists.put(about, this.doorId);
    });
    for (const person of persons) this.#index(newest(person));
    for (const id of removed) this.people.delete(id);
    this.about = about;
    return has_more;
  }

  // From the server's answers to this phone's own scans, as pairs of an id and what has changed.
  async learn(changes) {
    for (const [id, values] of changes) this.#learnt.set(id, { ...this.#learnt.get(id), ...values });
    const known = changes.filter(([id]) => this.people.has(id));
    const persons = known.map(([id, values]) => Object.assign(this.people.get(id), values));
    await this.#write((people) => persons.forEach((person) => people.put(person, this.#key(person.id))));
  }

  async clear() {
    this.about = {};
    this.people.clear();
    await this.#write((people, lists) => [people.delete(this.range), lists.delete(this.doorId)]);
  }

  #key(id) {
    return `${this.doorId}/${id}`;
  }

  #index(person) {
    this.people.set(person.id, person);
    for (const hash of hashesOf(person)) this.#holders.set(hash, person.id);
  }

  // A reply that was on its way during a revocation must not bring anyone back.
  #write(work) {
    return transact(["people", "lists"], (...stores) => this.#erasures === erasures && work(...stores));
  }
}
