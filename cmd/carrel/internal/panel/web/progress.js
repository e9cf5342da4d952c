// What an exported site's lessons save, kept in the visitor's browser.
// The format is in docs/formats.md.

/** @typedef {{table: string, key: string, data: ?string}} Value The data is in base64, or null once removed. */

const VERSION = 1;
const STORE = "values";

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export class Progress {
  #name;
  #report;
  #warned = false;
  /** @type {?IDBDatabase} null if the browser keeps nothing for us */ #database = null;
  /** @type {Promise<unknown>} the last write; transactions finish in order */ #writing = Promise.resolve();

  /**
   * @param {string} site its path, since one host may have several
   * @param {(trouble: string) => void} report
   */
  constructor(site, report) {
    this.#name = `carrel ${site}`;
    this.#report = report;
  }

  /** @returns {Promise<Value[]>} */
  async read() {
    try {
      const opening = indexedDB.open(this.#name, VERSION);
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: ["table", "key"] });
      this.#database = await resultOf(opening);
      return await resultOf(this.#database.transaction(STORE).objectStore(STORE).getAll());
    } catch {
      this.#database = null; // storage is blocked, or is of a later version; write says so if it matters
      return [];
    }
  }

  /**
   * Stores all of the changes or none.
   * @param {Value[]} changes
   */
  write(changes) {
    try {
      if (!this.#database) return this.#warn();
      const transaction = this.#database.transaction(STORE, "readwrite");
      const store = transaction.objectStore(STORE);
      for (const value of changes) {
        if (value.data === null) store.delete([value.table, value.key]);
        else store.put(value);
      }
      this.#writing = new Promise((done) => {
        transaction.oncomplete = done;
        transaction.onabort = () => done(this.#warn());
      });
    } catch {
      this.#warn(); // an exception here would stop the engine
    }
  }

  /** Waits for every write so far. */
  written() {
    return this.#writing;
  }

  #warn() {
    if (!this.#warned)
      this.#report("This browser is not keeping your progress. It will last until you leave the page.");
    this.#warned = true;
  }
}
