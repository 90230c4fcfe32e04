/** Ways to look into a stream or a payload, and to make one stream of another. */
@NullMarked
package dev.sluice.kit.stream;

import org.jspecify.annotations.NullMarked;
