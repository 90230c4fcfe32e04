/** PipeStream's Declarative Services: the service, the connector and the provider of workers. */
@NullMarked
package dev.sluice.protocol.pipestream.internal;

import org.jspecify.annotations.NullMarked;
