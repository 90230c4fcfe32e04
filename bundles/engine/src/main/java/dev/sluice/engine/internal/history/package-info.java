/** What became of each route's streams, kept in the home and bounded by age and size. */
@NullMarked
package dev.sluice.engine.internal.history;

import org.jspecify.annotations.NullMarked;
