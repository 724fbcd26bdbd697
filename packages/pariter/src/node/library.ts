import * as library from './exports.js';
import { install, type OtherPrograms } from './install.js';

/** What the application's threads run. It gives the library's exports. */
export function main(programs: OtherPrograms): object {
  install(programs);
  return Object.defineProperty({ ...library }, '__esModule', { value: true });
}
