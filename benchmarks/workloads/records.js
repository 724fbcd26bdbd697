import { par } from 'pariter';
import { churn } from '../support/churn.js';
import { createOrders } from '../support/records.js';

const size = 100_000;
const rounds = 2400;

function assess(order) {
  const risk = churn(order.id, rounds) / 2 ** 24;
  return { id: order.id, customer: order.customer, exposure: risk * order.price * order.quantity };
}

export const createInput = () => ({ size, orders: createOrders(size) });

export function pariter({ orders }, tune) {
  return tune(par(orders))
    .map((order) => assess(order))
    .collect();
}

export function kernel({ orders }, from, to, results) {
  for (let i = from; i < to; i++) results.push(assess(orders[i]));
  return results;
}

export const slice = ({ orders }, from, to) => ({ orders: orders.slice(from, to) });
export const start = () => [];
export const merge = (parts) => (parts.length === 1 ? parts[0] : [].concat(...parts));

export function presized({ orders }) {
  const results = new Array(orders.length);
  for (let i = 0; i < orders.length; i++) results[i] = assess(orders[i]);
  return results;
}
