import { isAbsolute, join } from 'node:path';

/** Our folder among the user's caches. Never a shared place such as the temporary folder: what is in it gets run. */
export function userCacheFolder(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const inHome = HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const caches = [XDG_CACHE_HOME, LOCALAPPDATA, inHome].find((folder) => folder && isAbsolute(folder));
  return caches && join(caches, 'cc26sim');
}
