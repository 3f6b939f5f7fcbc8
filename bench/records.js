// Simulated inputs for the benchmark, written once into target/bench.

import { appendFileSync, existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";

const FOLDER = "target/bench";
const ROWS_A_WRITE = 100_000;

/** @returns {() => number} */
function uniforms() {
  let state = 12345;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * @param {string} name
 * @param {string} header
 * @param {number} count
 * @param {(index: number) => string} row
 * @returns {string} the file's path
 */
function file(name, header, count, row) {
  const path = `${FOLDER}/${name}`;
  if (existsSync(path)) return path;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${path}.part`, `${header}\n`);
  for (let first = 0; first < count; first += ROWS_A_WRITE) {
    const rows = Array.from({ length: Math.min(ROWS_A_WRITE, count - first) }, (_, offset) => row(first + offset));
    appendFileSync(`${path}.part`, `${rows.join("\n")}\n`);
  }
  renameSync(`${path}.part`, path);
  return path;
}

/**
 * Exponential peaks, arriving at a rate that wanders, about two an hour.
 * @param {number} count
 * @returns {string}
 */
export function events(count) {
  const uniform = uniforms();
  let [time, logRate] = [Date.UTC(1970, 0, 1), 0];
  return file(`events-${count}.csv`, "time,peak", count, () => {
    logRate = 0.97 * logRate + 0.45 * (uniform() - 0.5);
    time += 1000 * Math.ceil(-1500 * Math.log(uniform()) * Math.exp(logRate));
    return `${new Date(time).toISOString().slice(0, 19)},${(85 - 25 * Math.log(uniform())).toFixed(1)}`;
  });
}

/**
 * A million rows of a logger: the time, a peak, and eight more readings.
 * @returns {string}
 */
export function tenColumns() {
  const uniform = uniforms();
  const others = Array.from({ length: 8 }, (_, index) => `channel ${index + 1}`);
  let time = Date.UTC(1970, 0, 1);
  return file("ten-columns.csv", `time,peak,${others}`, 1_000_000, () => {
    time += 1000 * Math.ceil(-1500 * Math.log(uniform()));
    const peak = (85 - 25 * Math.log(uniform())).toFixed(1);
    return `${new Date(time).toISOString().slice(0, 19)},${peak},${others.map(() => (100 * uniform()).toFixed(2))}`;
  });
}

export const VEHICLES = 2200;

/**
 * A gigabyte of strain at 1,200 Hz: noise, and a vehicle of one second in every twenty.
 * @returns {string}
 */
export function signal() {
  const uniform = uniforms();
  let peak = 0;
  return file("signal.csv", "time (s),strain (µε)", VEHICLES * 24_000, (index) => {
    const phase = ((index + 12_000) % 24_000) / 1200;
    if (phase === 0) peak = 60 - 25 * Math.log(uniform());
    const strain = (phase < 1 ? peak * Math.sin(Math.PI * phase) : 0) + 2 * (uniform() - 0.5);
    return `${(index / 1200).toFixed(6)},${strain.toFixed(4)}`;
  });
}

/**
 * 10,000 crossings, each read by so many gauges.
 * @param {number} count
 * @returns {string}
 */
export function gauges(count) {
  const uniform = uniforms();
  const names = Array.from({ length: count }, (_, gauge) => `strain ${gauge + 1}`);
  let time = Date.UTC(2020, 0, 1);
  return file(`gauges-${count}.csv`, `time,${names}`, 10_000, () => {
    time += 1000 * Math.ceil(-3000 * Math.log(uniform()));
    return `${new Date(time).toISOString().slice(0, 19)},${names.map(() => (85 - 25 * Math.log(uniform())).toFixed(1))}`;
  });
}

/**
 * 10,000 crossings whose strain follows the temperature and the hour of the day.
 * @returns {string}
 */
export function seasonal() {
  const uniform = uniforms();
  let time = Date.UTC(2020, 0, 1);
  return file("seasonal.csv", "time,strain,temperature", 10_000, () => {
    time += 1000 * Math.ceil(-3000 * Math.log(uniform()));
    const temperature = 25 * uniform();
    const strain = 85 + temperature + 15 * Math.sin((2 * Math.PI * time) / 86_400_000) - 25 * Math.log(uniform());
    return `${new Date(time).toISOString().slice(0, 19)},${strain.toFixed(1)},${temperature.toFixed(1)}`;
  });
}
