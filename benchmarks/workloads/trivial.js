import { par } from 'pariter';
import { createOrders } from '../support/records.js';

export { merge, slice, start } from './records.js';

const size = 200_000;
const minimum = 2;

export const createInput = () => ({ size, orders: createOrders(size) });

export function pariter({ orders }, tune) {
  return tune(par(orders))
    .filter((order) => order.quantity > minimum)
    .map((order) => order.price * order.quantity)
    .collect();
}

export function kernel({ orders }, from, to, results) {
  for (let i = from; i < to; i++) {
    const order = orders[i];
    if (order.quantity > minimum) results.push(order.price * order.quantity);
  }
  return results;
}

/** Sizing the array first spares the copies that `push` makes as it grows. */
export function presized({ orders }) {
  const results = new Array(orders.length);
  let count = 0;
  for (let i = 0; i < orders.length; i++) {
    const order = orders[i];
    if (order.quantity > minimum) results[count++] = order.price * order.quantity;
  }
  results.length = count;
  return results;
}
