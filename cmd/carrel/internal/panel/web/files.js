// The file system of an exported site's engine. Go's runtime expects Node's
// module "fs", and this is the part of it that reading a lesson needs. A file is
// fetched when it is first opened. One that is written lasts as long as the page.

/** @typedef {{size: number, bytes?: Uint8Array, children?: Set<string>}} Node A folder has children. */
/** @typedef {(error: ?{code: string}, result?: unknown) => void} Done */
/** @typedef {(fd: number, from: Uint8Array, start: number, count: number, at: ?number, done: Done) => void} Transfer */

const constants = {
  O_WRONLY: 1,
  O_RDWR: 2,
  O_CREAT: 64,
  O_EXCL: 128,
  O_TRUNC: 512,
  O_APPEND: 1024,
  O_DIRECTORY: 65536,
};
const FOLDER_MODE = 0o40755;
const FILE_MODE = 0o100644;
const FIRST_FD = 3; // those before it are the console's

/**
 * Returns a path from the top of the site, with no dots and no slash at either end.
 * @param {string} path
 */
function clean(path) {
  /** @type {string[]} */
  const names = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name && name !== ".") names.push(name);
  }
  return names.join("/");
}

/** @param {Node} node */
function status(node) {
  const unknown = { dev: 0, ino: 0, nlink: 1, uid: 0, gid: 0, rdev: 0, blksize: 4096, blocks: 0 };
  const never = { atimeMs: 0, mtimeMs: 0, ctimeMs: 0 };
  const isDirectory = () => Boolean(node.children);
  return { ...unknown, ...never, mode: isDirectory() ? FOLDER_MODE : FILE_MODE, size: node.size, isDirectory };
}

/**
 * @param {Record<string, number>} sizes of the site's files, by path
 * @param {(url: string) => Promise<Response>} fetchFile
 * @param {Transfer} writeToConsole
 */
export function fileSystem(sizes, fetchFile, writeToConsole) {
  /** @type {Map<string, Node>} */
  const nodes = new Map([["", { size: 0, children: new Set() }]]);
  /** @type {Map<number, {node: Node, at: number}>} */
  const opened = new Map();
  let nextFD = FIRST_FD;

  /**
   * @param {string} path
   * @param {Node} node
   */
  function add(path, node) {
    const cut = path.lastIndexOf("/");
    const folder = path.slice(0, Math.max(cut, 0));
    if (!nodes.has(folder)) add(folder, { size: 0, children: new Set() });
    nodes.get(folder)?.children?.add(path.slice(cut + 1));
    nodes.set(path, node);
  }
  for (const [path, size] of Object.entries(sizes)) add(path, { size });

  /**
   * @param {?Node | undefined} node
   * @param {Done} done
   */
  const describe = (node, done) => (node ? done(null, status(node)) : done({ code: "ENOENT" }));

  /** @type {(path: string, done: Done) => void} */
  const stat = (path, done) => describe(nodes.get(clean(path)), done);

  return {
    constants,
    stat,
    lstat: stat,
    /** @type {(fd: number, done: Done) => void} */
    fstat: (fd, done) => describe(opened.get(fd)?.node, done),

    /** @type {(path: string, done: Done) => void} */
    readdir: (path, done) => done(null, [...(nodes.get(clean(path))?.children ?? [])]),

    /** @type {(path: string, flags: number, mode: number, done: Done) => Promise<void>} */
    async open(path, flags, _mode, done) {
      path = clean(path);
      if (flags & constants.O_CREAT) add(path, { size: 0, bytes: new Uint8Array() });
      const node = nodes.get(path);
      if (!node) return done({ code: "ENOENT" });
      if (flags & constants.O_DIRECTORY && !node.children) return done({ code: "ENOTDIR" });
      if (!node.children && !node.bytes) {
        try {
          const response = await fetchFile(path.split("/").map(encodeURIComponent).join("/"));
          node.bytes = new Uint8Array(await response.arrayBuffer());
          node.size = node.bytes.length; // someone may have edited it since the export
        } catch {
          return done({ code: "EIO" });
        }
      }
      opened.set(nextFD, { node, at: 0 });
      done(null, nextFD++);
    },

    /** @type {(fd: number, done: Done) => void} */
    close(fd, done) {
      opened.delete(fd);
      done(null);
    },

    /** @type {Transfer} */
    read(fd, into, start, count, at, done) {
      const file = opened.get(fd);
      if (!file?.node.bytes) return done({ code: file ? "EISDIR" : "EBADF" });
      const from = at ?? file.at;
      const bytes = file.node.bytes.subarray(from, Math.min(from + count, file.node.size));
      into.set(bytes, start);
      if (at === null) file.at += bytes.length;
      done(null, bytes.length);
    },

    /** @type {Transfer} Only adds to the end. */
    write(fd, from, start, count, at, done) {
      if (fd < FIRST_FD) return writeToConsole(fd, from, start, count, at, done);
      const node = opened.get(fd)?.node;
      if (!node?.bytes || at !== null) return done({ code: "EBADF" });
      if (node.size + count > node.bytes.length) {
        const larger = new Uint8Array(2 * (node.size + count));
        larger.set(node.bytes);
        node.bytes = larger;
      }
      node.bytes.set(from.subarray(start, start + count), node.size);
      node.size += count;
      done(null, count);
    },
  };
}
