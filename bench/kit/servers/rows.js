const ROWS = new Map();
for (let n = 0; n < 1000; n++) {
  ROWS.set(`${n}`, { upc: `${n}`, name: `Product ${n}`, inStock: n % 3 > 0, rate: 1 + (n % 5) });
}

export const rowOf = (upc) => ROWS.get(upc);
