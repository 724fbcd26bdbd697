export { default } from 'embed:../../node/closures-parser.js';
