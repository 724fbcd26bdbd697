export { default } from 'embed:../../closures-parser.js';
