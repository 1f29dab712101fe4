export { MAX_DEPTH as MAX_VARIANT_DEPTH } from './depth.js';
export { VariantError, type VariantErrorCode } from './error.js';
export { alignUp, framedSize, type OffsetWidth, offsetWidthOf, readOffset, writeOffset } from './framing.js';
export type { BasicValue, Just } from './plain.js';
export { VariantType } from './type.js';
export { Variant, type VariantInput, type VariantValue } from './variant.js';
