/**
 * What lies inside a payload (section 7): PipeDocs, storage references, and their keys.
 *
 * <p>A receiver unpacks an entity of the type {@code application/vnd.pipestream.doc+cbor}, and
 * passes any other through untouched. The draft gives no schema, so this one is ours:
 *
 * <pre>{@code
 * pipe-doc = { doc-id: tstr, entity-id: uint, ? ownership: ownership-context,
 *              (blob-bag: [* {item}] // semantic-layer: [* {item, semantic}] //
 *               parsed-data: [* {item, parsed}] // custom-entity: [* {item, ? type-url: tstr}]) }
 * item = ( ? content-type: tstr, ? metadata: { * tstr => tstr },
 *          (data: bstr // storage-ref: file-storage-reference) )
 * semantic = ( ? embedding: [* float], ? classifications: [* tstr],
 *              ? annotations: [* { start: uint, end: uint, label: tstr }] )
 * parsed = ( ? fields: { * tstr => tstr }, ? tables: [* { ? rows: [* { cells: [* tstr] }] }] )
 * }</pre>
 *
 * <p>Each item reaches the route as one stream. A PipeDoc whose layer or entity id is not that of
 * its header fails with 0x05. A sender also leaves the attributes that fill these fields in {@code
 * metadata}, where one of another form travels alone.
 *
 * <p>In a reference, {@code provider} is the endpoint's scheme, {@code bucket} its host or its
 * folder's last name, and {@code attrs} holds the {@code sha256} of the plain bytes. The {@code
 * key-provider} is {@code file}, the wrap is that of RFC 3394, and a GCM object is its ciphertext
 * followed by the tag. AES-256-CBC is read too.
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.document;

import org.jspecify.annotations.NullMarked;
