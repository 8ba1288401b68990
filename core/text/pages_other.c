/* The Macintosh's other code pages of single bytes, after Apple's tables. Arabic, Farsi and Hebrew
 * repeat ASCII's punctuation, for use from right to left. */
#include "core/text/code_page.h"

/* clang-format off */
const mf_code_page mf_page_arabic = {
    .name = MF_MAC_PREFIX "arabic",
    .upper =
        u"Ä\u00A0ÇÉÑÖÜáàâä\u06BA«çéèêëí…îïñó»ôö÷úùûü"
        u" !\"#$٪&'()*+،-./"
        u"\u0660\u0661\u0662\u0663\u0664\u0665\u0666\u0667\u0668\u0669:\u061B<=>\u061F"
        u"❊\u0621\u0622\u0623\u0624\u0625\u0626\u0627"
        u"\u0628\u0629\u062A\u062B\u062C\u062D\u062E\u062F"
        u"\u0630\u0631\u0632\u0633\u0634\u0635\u0636\u0637\u0638\u0639\u063A[\\]^_"
        u"\u0640\u0641\u0642\u0643\u0644\u0645\u0646\u0647"
        u"\u0648\u0649\u064A\u064B\u064C\u064D\u064E\u064F"
        u"\u0650\u0651\u0652\u067E\u0679\u0686\u06D5\u06A4\u06AF\u0688\u0691{|}\u0698\u06D2"};

const mf_code_page mf_page_farsi = {
    .name = MF_MAC_PREFIX "farsi",
    .upper =
        u"Ä\u00A0ÇÉÑÖÜáàâä\u06BA«çéèêëí…îïñó»ôö÷úùûü"
        u" !\"#$٪&'()*+،-./۰۱۲۳۴۵۶۷۸۹:\u061B<=>\u061F"
        u"❊\u0621\u0622\u0623\u0624\u0625\u0626\u0627"
        u"\u0628\u0629\u062A\u062B\u062C\u062D\u062E\u062F"
        u"\u0630\u0631\u0632\u0633\u0634\u0635\u0636\u0637\u0638\u0639\u063A[\\]^_"
        u"\u0640\u0641\u0642\u0643\u0644\u0645\u0646\u0647"
        u"\u0648\u0649\u064A\u064B\u064C\u064D\u064E\u064F"
        u"\u0650\u0651\u0652\u067E\u0679\u0686\u06D5\u06A4\u06AF\u0688\u0691{|}\u0698\u06D2"};

static const mf_spelt_code hebrew_spelt_codes[] = {
    {0x81, "\u05F2\u05B7"}, {0xC0, "\u05DC\u05B9"}, {0xDE, "\u05B8"}, {0, NULL}};

const mf_code_page mf_page_hebrew = {
    .name = MF_MAC_PREFIX "hebrew",
    .spelt_codes = hebrew_spelt_codes,
    .upper =
        u"Ä~ÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü"
        u" !\"#$%₪')(*+,-./0123456789:;<=>\?"
        u"~„\uF89B\uF89C\uF89D\uF89E\u05BC\uFB4B\uFB35…\u00A0\u05B8\u05B7\u05B5\u05B6\u05B4"
        u"–—“”‘’\uFB2A\uFB2B\u05BF\u05B0\u05B2\u05B1\u05BB\u05B9~\u05B3"
        u"\u05D0\u05D1\u05D2\u05D3\u05D4\u05D5\u05D6\u05D7"
        u"\u05D8\u05D9\u05DA\u05DB\u05DC\u05DD\u05DE\u05DF"
        u"\u05E0\u05E1\u05E2\u05E3\u05E4\u05E5\u05E6\u05E7\u05E8\u05E9\u05EA}]{[|"};

static const mf_spelt_code thai_spelt_codes[] = {
    {0x83, "\u0E48"}, {0x84, "\u0E49"}, {0x85, "\u0E4A"}, {0x86, "\u0E4B"}, {0x87, "\u0E4C"},
    {0x88, "\u0E48"}, {0x89, "\u0E49"}, {0x8A, "\u0E4A"}, {0x8B, "\u0E4B"}, {0x8C, "\u0E4C"},
    {0x8F, "\u0E4D"}, {0x92, "\u0E31"}, {0x93, "\u0E47"}, {0x94, "\u0E34"}, {0x95, "\u0E35"},
    {0x96, "\u0E36"}, {0x97, "\u0E37"}, {0x98, "\u0E48"}, {0x99, "\u0E49"}, {0x9A, "\u0E4A"},
    {0x9B, "\u0E4B"}, {0x9C, "\u0E4C"}, {0, NULL}};

const mf_code_page mf_page_thai = {
    .name = MF_MAC_PREFIX "thai",
    .spelt_codes = thai_spelt_codes,
    .upper =
        u"«»…~~~~~~~~~~“”~~•~~~~~~~~~~~‘’~"
        u"\u00A0กขฃคฅฆงจฉชซฌญฎฏฐฑฒณดตถทธนบปผฝพฟ"
        u"ภมยรฤลฦวศษสหฬอฮฯะ\u0E31าำ\u0E34\u0E35\u0E36\u0E37\u0E38\u0E39\u0E3A\u2060\u200B–—฿"
        u"เแโใไๅๆ\u0E47\u0E48\u0E49\u0E4A\u0E4B\u0E4C\u0E4D™๏๐๑๒๓๔๕๖๗๘๙®©~~~~"};

static const mf_spelt_code devanagari_spelt_codes[] = {
    {0xA1E9, "ॐ"}, {0xA6E9, "ऌ"}, {0xA7E9, "ॡ"}, {0xAAE9, "ॠ"}, {0xDBE9, "\u0962"},
    {0xDCE9, "\u0963"}, {0xDFE9, "\u0944"}, {0xE8E8, "\u094D\u200C"}, {0xE8E9, "\u094D\u200D"},
    {0xEAE9, "ऽ"}, {0, NULL}};

const mf_code_page mf_page_devanagari = {
    .name = MF_MAC_PREFIX "devanagari",
    .spelt_codes = devanagari_spelt_codes,
    .upper =
        u"×−–—‘’…•©®™~~~~~॥॰~~~~~~~~~~~~~~"
        u"~\u0901\u0902\u0903अआइईउऊऋऎएऐऍऒओऔऑकखगघङचछजझञटठड"
        u"ढणतथदधनऩपफबभमय\u095Fरऱलळऴवशषसह\u200E\u093E\u093F\u0940\u0941\u0942\u0943"
        u"\u0946\u0947\u0948\u0945\u094A\u094B\u094C\u0949\u094D\u093C।~~~~~~०१२३४५६७८९~~~~~"};

static const mf_spelt_code gujarati_spelt_codes[] = {
    {0xA1E9, "ૐ"}, {0xAAE9, "ૠ"}, {0xDFE9, "\u0AC4"}, {0xE8E8, "\u0ACD\u200C"},
    {0xE8E9, "\u0ACD\u200D"}, {0, NULL}};

const mf_code_page mf_page_gujarati = {
    .name = MF_MAC_PREFIX "gujarati",
    .spelt_codes = gujarati_spelt_codes,
    .upper =
        u"×−–—‘’…•©®™~~~~~॥~~~~~~~~~~~~~~~"
        u"~\u0A81\u0A82\u0A83અઆઇઈઉઊઋ~એઐઍ~ઓઔઑકખગઘઙચછજઝઞટઠડ"
        u"ઢણતથદધન~પફબભમય~ર~લળ~વશષસહ\u200E\u0ABE\u0ABF\u0AC0\u0AC1\u0AC2\u0AC3"
        u"~\u0AC7\u0AC8\u0AC5~\u0ACB\u0ACC\u0AC9\u0ACD\u0ABC।~~~~~~૦૧૨૩૪૫૬૭૮૯~~~~~"};

static const mf_spelt_code gurmukhi_spelt_codes[] = {
    {0xD5, "ਸ\u0A3C"}, {0xE8E8, "\u0A4D\u200C"}, {0xE8E9, "\u0A4D\u200D"}, {0, NULL}};

const mf_code_page mf_page_gurmukhi = {
    .name = MF_MAC_PREFIX "gurmukhi",
    .spelt_codes = gurmukhi_spelt_codes,
    .upper =
        u"×−–—‘’…•©®™~~~~~\u0A71ੜੳੲੴ~~~~~~~~~~~"
        u"~~\u0A02~ਅਆਇਈਉਊ~~ਏਐ~~ਓਔ~ਕਖਗਘਙਚਛਜਝਞਟਠਡ"
        u"ਢਣਤਥਦਧਨ~ਪਫਬਭਮਯ~ਰ~ਲ~~ਵ~~ਸਹ\u200E\u0A3E\u0A3F\u0A40\u0A41\u0A42~"
        u"~\u0A47\u0A48~~\u0A4B\u0A4C~\u0A4D\u0A3C।~~~~~~੦੧੨੩੪੫੬੭੮੯~~~~~"};

const mf_code_page mf_page_inuit = {
    .name = MF_MAC_PREFIX "inuit",
    .upper =
        u"ᐃᐄᐅᐆᐊᐋᐱᐲᐳᐴᐸᐹᑉᑎᑏᑐᑑᑕᑖᑦᑭᑮᑯᑰᑲᑳᒃᒋᒌᒍᒎᒐ"
        u"ᒑ°ᒡᒥᒦ•¶ᒧ®©™ᒨᒪᒫᒻᓂᓃᓄᓅᓇᓈᓐᓯᓰᓱᓲᓴᓵᔅᓕᓖᓗ"
        u"ᓘᓚᓛᓪᔨᔩᔪᔫᔭ…\u00A0ᔮᔾᕕᕖᕗ–—“”‘’ᕘᕙᕚᕝᕆᕇᕈᕉᕋᕌ"
        u"ᕐᕿᖀᖁᖂᖃᖄᖅᖏᖐᖑᖒᖓᖔᖕᙱᙲᙳᙴᙵᙶᖖᖠᖡᖢᖣᖤᖥᖦᕼŁł"};
/* clang-format on */
