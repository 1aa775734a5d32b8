\ Twelve city projects, priced in cents. The most tempting choice is one cent over budget.
Maximize
 benefit: 215 bridge + 61 clinic + 72 depot + 171 ferry + 179 harbour + 99 library + 197 metro
   + 159 park + 232 school + 115 solar + 232 stadium + 83 theatre
Subject To
 budget: 175195912693 bridge + 40460256196 clinic + 51160284220 depot + 150779568291 ferry
   + 125877785627 harbour + 79222115862 library + 153547110028 metro + 126668798898 park
   + 185067477638 school + 94927367469 solar + 179896316209 stadium + 49829710498 theatre
   <= 560311206581
Binaries
 bridge clinic depot ferry harbour library metro park school solar stadium theatre
End
