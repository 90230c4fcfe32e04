/** The sender and the consumer, which work against any buffer. */
@NullMarked
package dev.sluice.protocol.pimp.internal.client;

import org.jspecify.annotations.NullMarked;
