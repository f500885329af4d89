// A thread that helps to decode the prices.
import { parentPort, workerData } from 'node:worker_threads';
import { decodeParts } from './parts.ts';

parentPort?.postMessage(await decodeParts(workerData));
