/** Which row of a batch its process is on. It is set only once the process will start no other. */
export const IN_HAND_COLUMN = 'ALTER TABLE les.claim ADD in_hand uuid';
