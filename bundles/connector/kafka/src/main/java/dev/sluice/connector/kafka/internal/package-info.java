/** Kafka topics, in which each record is one stream. */
@NullMarked
package dev.sluice.connector.kafka.internal;

import org.jspecify.annotations.NullMarked;
