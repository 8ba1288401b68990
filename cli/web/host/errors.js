/** The numbers that emscripten's C library gives to errno. @type {Record<string, number>} */
const ERRNO = {
  EACCES: 2,
  EAGAIN: 6,
  EBADF: 8,
  EBUSY: 10,
  EDQUOT: 19,
  EEXIST: 20,
  EFBIG: 22,
  EILSEQ: 25,
  EINTR: 27,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  EMLINK: 34,
  ENAMETOOLONG: 37,
  ENFILE: 41,
  ENODEV: 43,
  ENOENT: 44,
  ENOMEM: 48,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  ENXIO: 60,
  EOVERFLOW: 61,
  EPERM: 63,
  EPIPE: 64,
  EROFS: 69,
  ESPIPE: 70,
  ETXTBSY: 74,
  EXDEV: 75,
  ENOTSUP: 138,
};

/** @param {string} code the name of an errno */
export function failure(code) {
  return Object.assign(new Error(code), { code });
}

/** @param {unknown} error */
export function codeOf(error) {
  const code = /** @type {{ code?: unknown } | null} */ (error)?.code;
  return typeof code === "string" ? code : undefined;
}

/**
 * Anything but a system's error is a fault in the script, and is thrown on.
 * @param {unknown} error
 */
export function errnoOf(error) {
  const code = codeOf(error);
  if (!code) throw error;
  return ERRNO[code] ?? ERRNO.EIO;
}
