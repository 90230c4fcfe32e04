/**
 * The journals of resumable jobs. A journal listens to the ledger, and says how many parts of each
 * stream are done, and how much of their results is safely on disk.
 */
@NullMarked
package dev.sluice.engine.internal.resume;

import org.jspecify.annotations.NullMarked;
