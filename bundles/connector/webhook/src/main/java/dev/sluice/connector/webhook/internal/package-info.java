/** A sink that posts each stream to a URL. */
@NullMarked
package dev.sluice.connector.webhook.internal;

import org.jspecify.annotations.NullMarked;
