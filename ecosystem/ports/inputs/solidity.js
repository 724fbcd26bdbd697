import { capitalize } from './random.js';

/** A contract with a few of the faults that linters look for. */
function generate({ int, pick, word, name, some, sentence }) {
  const statements = [
    () => `require(balances[msg.sender] >= amount, "${word()} ${word()}");`,
    () => `balances[to] += (amount * ${int(1, 99)}) / 100;`,
    () => `if (block.timestamp > ${int(1000, 9999)}) { emit Moved(to, amount); }`,
    () => `for (uint256 i = 0; i < amount; i++) { total += balances[to] % ${int(2, 9)}; }`,
    (at) => `uint256 ${name()}${at} = total - amount;`,
  ];
  const method = (at) => `    /// @notice ${sentence()}
    function ${name()}${at}(address to, uint256 amount) ${pick(['public', 'external', 'internal'])} returns (uint256) {
${some(2, 5, (line) => `        ${pick(statements)(line)}`)}
        return total;
    }`;
  return `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

contract ${capitalize(name())} {
    mapping(address => uint256) private balances;
    uint256 ${pick(['public ', 'private ', ''])}total;

    event Moved(address indexed to, uint256 amount);

${some(3, 10, method, '\n\n')}
}
`;
}

export default { extension: 'sol', generate };
